// Where the user's choices hold. One that was made on an earlier version of a file follows its cell, or is not used.

const unquoted = (name) => name.replace(/[";]/g, "");
export const pairOf = (from, to) => `${from} ${to}`;
export const placeOf = (sheet, cell) => `${cell}!${sheet}`;

// Returns the sheets and cells that a choice rests on. An empty cell stands for its whole sheet.
export const placesOf = (choice) => choice.cells?.map(({ sheet, name }) => [sheet, name]) ?? [[choice.sheet, choice.cell ?? ""]];

// Returns the names that its cells have in some content, or null if one is gone.
function cellsIn(state, choice, content) {
  const moves = state.moves[pairOf(choice.basis, content)];
  const cells = placesOf(choice).map(([sheet, cell]) => (choice.basis === content ? cell : (moves?.[placeOf(sheet, cell)] ?? null)));
  const isUnplaced = choice.kind === "exclusion" && choice.basis !== content && !(cells.length && cells.every(Boolean));
  return isUnplaced || cells.includes(null) ? null : cells;
}

// Returns the choices of one kind that hold on a sheet as it was read, each with the cell that it now has.
export function choicesOn(state, source, sheet, kind) {
  const own = (source?.choices ?? []).filter((choice) => choice.kind === kind && choice.sheet === sheet.name);
  return own.map((choice) => ({ ...choice, choice, cell: cellsIn(state, choice, sheet.content)?.[0] })).filter(({ cell }) => cell !== undefined);
}

// Returns each choice of a source with its `cells` of now, which are null where it does not hold.
export function placed(state, source) {
  return source.choices.map((choice) => {
    const sheet = choice.kind === "column" && state.reading.sheets.find((each) => each.source === source.name && each.name === choice.sheet);
    const hasNoColumn = sheet && !sheet.columns.some(({ name }) => name === choice.name);
    return { choice, cells: hasNoColumn ? null : cellsIn(state, choice, source.content) };
  });
}

// Rows are named by their files, so no two may be called alike. A saved result holds the rows of its original files.
// Returns a Map from each source to another, from the names of its files to those under which they are sent.
export function sentNames(sources) {
  const taken = new Set();
  const free = (name) => {
    let own = name;
    for (let number = 2; taken.has(own); number++) own = `${name} (${number})`;
    taken.add(own);
    return [name, own];
  };
  const ordered = [...sources.filter((source) => source.saved), ...sources.filter((source) => !source.saved)];
  return new Map(ordered.map((source) => [source, new Map((source.saved?.files ?? [source.name]).map(free))]));
}

export const sheetName = (sheet, file) => (sheet ? `sheet "${sheet}" of ${file}` : file);
const byCell = ({ sheet, name }, file) => unquoted(`cell ${name} of ${sheetName(sheet, file)}`);

function renamed(name, files) {
  const [from, to] = [...files].sort(([a], [b]) => b.length - a.length).find(([file]) => name.includes(` of ${unquoted(file)}`)) ?? [];
  return from ? name.replace(` of ${unquoted(from)}`, () => ` of ${unquoted(to)}`) : name;
}

// Returns what a finding offers to leave out as a choice for each source that it is of, with that source's name.
export function splitExclusion({ label, names, cells, files }, sent) {
  const owners = [...sent].filter(([, own]) => [...own.values()].some((file) => files.includes(file)));
  if (!owners.length && sent.size === 1) owners.push(...sent);
  return owners.map(([source, own]) => {
    const back = new Map([...own].map(([name, sentAs]) => [sentAs, name]));
    const mine = cells.filter(({ file }) => back.has(file)).map((cell) => ({ ...cell, file: back.get(cell.file) }));
    const byCells = owners.length > 1 && mine.every(({ name }) => name);
    return [source.name, { label, cells: mine, names: byCells ? mine.map((cell) => byCell(cell, cell.file)) : names.map((name) => renamed(name, back)) }];
  });
}

export const hasMoved = ({ choice, cells }) => placesOf(choice).some(([, cell], at) => cell !== cells[at]);

// Returns the names that leave an exclusion's values out now.
export function exclusionNames({ choice, cells }, files) {
  if (!hasMoved({ choice, cells })) return choice.names.map((name) => renamed(name, files));
  return choice.cells.map((cell, at) => byCell({ ...cell, name: cells[at] }, files.get(cell.file)));
}
