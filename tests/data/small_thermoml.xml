<?xml version="1.0" encoding="UTF-8"?>
<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">
  <Version><nVersionMajor>2</nVersionMajor><nVersionMinor>0</nVersionMinor></Version>
  <Citation><sTitle>A few points of the built-in study, for the tests</sTitle><sDOI>10.1021/je0497810</sDOI></Citation>
  <Compound><RegNum><nOrgNum>1</nOrgNum></RegNum><sCommonName>butan-1-ol</sCommonName><sFormulaMolec>C4H10O</sFormulaMolec></Compound>
  <Compound><RegNum><nOrgNum>2</nOrgNum></RegNum><sCommonName>dodecane</sCommonName><sFormulaMolec>C12H26</sFormulaMolec></Compound>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>2</nOrgNum></RegNum></Component>
    <Component><RegNum><nOrgNum>1</nOrgNum></RegNum></Component>
    <Property><nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><VolumetricProp><ePropName>Mass density, kg/m3</ePropName><sMethodName>made up</sMethodName></VolumetricProp></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Liquid</ePropPhase></PropPhaseID><ePresentation>Direct value, X</ePresentation>
      <CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><eCombUncertEvalMethod>Propagation of evaluated standard uncertainties</eCombUncertEvalMethod><nCombUncertLevOfConfid>95</nCombUncertLevOfConfid></CombinedUncertainty>
    </Property>
    <PhaseID><ePhase>Liquid</ePhase></PhaseID>
    <Constraint><ConstraintID><ConstraintType><eTemperature>Temperature, K</eTemperature></ConstraintType></ConstraintID><nConstraintValue>298.15</nConstraintValue><nConstrDigits>3</nConstrDigits></Constraint>
    <Constraint><ConstraintID><ConstraintType><ePressure>Pressure, kPa</ePressure></ConstraintType></ConstraintID><nConstraintValue>101</nConstraintValue><nConstrDigits>3</nConstrDigits></Constraint>
    <Variable><nVarNumber>1</nVarNumber><VariableID><VariableType><eComponentComposition>Mole fraction</eComponentComposition></VariableType><RegNum><nOrgNum>1</nOrgNum></RegNum></VariableID></Variable>
    <NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>0.19017</nVarValue><nVarDigits>5</nVarDigits></VariableValue><PropertyValue><nPropNumber>1</nPropNumber><nPropValue>749.12</nPropValue><nPropDigits>5</nPropDigits><CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><nCombExpandUncertValue>0.2</nCombExpandUncertValue></CombinedUncertainty></PropertyValue></NumValues>
    <NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>0.58849</nVarValue><nVarDigits>5</nVarDigits></VariableValue><PropertyValue><nPropNumber>1</nPropNumber><nPropValue>765.09</nPropValue><nPropDigits>5</nPropDigits><CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><nCombExpandUncertValue>0.2</nCombExpandUncertValue></CombinedUncertainty></PropertyValue></NumValues>
    <NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>1</nVarValue><nVarDigits>5</nVarDigits></VariableValue><PropertyValue><nPropNumber>1</nPropNumber><nPropValue>805.86</nPropValue><nPropDigits>5</nPropDigits><CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><nCombExpandUncertValue>0.2</nCombExpandUncertValue></CombinedUncertainty></PropertyValue></NumValues>
  </PureOrMixtureData>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>2</nOrgNum></RegNum></Component>
    <Component><RegNum><nOrgNum>1</nOrgNum></RegNum></Component>
    <Property><nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><RefractionSurfaceTensionSoundSpeed><ePropName>Speed of sound, m/s</ePropName><sMethodName>made up</sMethodName></RefractionSurfaceTensionSoundSpeed></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Liquid</ePropPhase></PropPhaseID><ePresentation>Direct value, X</ePresentation>
      <CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><eCombUncertEvalMethod>Propagation of evaluated standard uncertainties</eCombUncertEvalMethod><nCombUncertLevOfConfid>95</nCombUncertLevOfConfid></CombinedUncertainty>
    </Property>
    <PhaseID><ePhase>Liquid</ePhase></PhaseID>
    <Constraint><ConstraintID><ConstraintType><eTemperature>Temperature, K</eTemperature></ConstraintType></ConstraintID><nConstraintValue>298.15</nConstraintValue><nConstrDigits>3</nConstrDigits></Constraint>
    <Constraint><ConstraintID><ConstraintType><ePressure>Pressure, kPa</ePressure></ConstraintType></ConstraintID><nConstraintValue>101</nConstraintValue><nConstrDigits>3</nConstrDigits></Constraint>
    <Variable><nVarNumber>1</nVarNumber><VariableID><VariableType><eComponentComposition>Mole fraction</eComponentComposition></VariableType><RegNum><nOrgNum>1</nOrgNum></RegNum></VariableID></Variable>
    <NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>0.58849</nVarValue><nVarDigits>5</nVarDigits></VariableValue><PropertyValue><nPropNumber>1</nPropNumber><nPropValue>1251.4</nPropValue><nPropDigits>5</nPropDigits><CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><nCombExpandUncertValue>0.2</nCombExpandUncertValue></CombinedUncertainty></PropertyValue></NumValues>
    <NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>0.19017</nVarValue><nVarDigits>5</nVarDigits></VariableValue><PropertyValue><nPropNumber>1</nPropNumber><nPropValue>1267.38</nPropValue><nPropDigits>5</nPropDigits><CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><nCombExpandUncertValue>0.2</nCombExpandUncertValue></CombinedUncertainty></PropertyValue></NumValues>
  </PureOrMixtureData>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>1</nOrgNum></RegNum></Component>
    <Property><nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><VolumetricProp><ePropName>Mass density, kg/m3</ePropName><sMethodName>made up</sMethodName></VolumetricProp></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Liquid</ePropPhase></PropPhaseID><ePresentation>Direct value, X</ePresentation>
      <CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><eCombUncertEvalMethod>Propagation of evaluated standard uncertainties</eCombUncertEvalMethod><nCombUncertLevOfConfid>95</nCombUncertLevOfConfid></CombinedUncertainty>
    </Property>
    <PhaseID><ePhase>Liquid</ePhase></PhaseID>
    <Constraint><ConstraintID><ConstraintType><eTemperature>Temperature, K</eTemperature></ConstraintType></ConstraintID><nConstraintValue>298.15</nConstraintValue><nConstrDigits>3</nConstrDigits></Constraint>
    <Constraint><ConstraintID><ConstraintType><ePressure>Pressure, kPa</ePressure></ConstraintType></ConstraintID><nConstraintValue>101</nConstraintValue><nConstrDigits>3</nConstrDigits></Constraint>
    <NumValues><PropertyValue><nPropNumber>1</nPropNumber><nPropValue>805.86</nPropValue><nPropDigits>5</nPropDigits><CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><nCombExpandUncertValue>0.2</nCombExpandUncertValue></CombinedUncertainty></PropertyValue></NumValues>
  </PureOrMixtureData>
  <PureOrMixtureData>
    <Component><RegNum><nOrgNum>2</nOrgNum></RegNum></Component>
    <Property><nPropNumber>1</nPropNumber>
      <Property-MethodID><PropertyGroup><VolumetricProp><ePropName>Mass density, kg/m3</ePropName><sMethodName>made up</sMethodName></VolumetricProp></PropertyGroup></Property-MethodID>
      <PropPhaseID><ePropPhase>Liquid</ePropPhase></PropPhaseID><ePresentation>Direct value, X</ePresentation>
      <CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><eCombUncertEvalMethod>Propagation of evaluated standard uncertainties</eCombUncertEvalMethod><nCombUncertLevOfConfid>95</nCombUncertLevOfConfid></CombinedUncertainty>
    </Property>
    <PhaseID><ePhase>Liquid</ePhase></PhaseID>
    <Constraint><ConstraintID><ConstraintType><eTemperature>Temperature, K</eTemperature></ConstraintType></ConstraintID><nConstraintValue>298.15</nConstraintValue><nConstrDigits>3</nConstrDigits></Constraint>
    <Constraint><ConstraintID><ConstraintType><ePressure>Pressure, kPa</ePressure></ConstraintType></ConstraintID><nConstraintValue>101</nConstraintValue><nConstrDigits>3</nConstrDigits></Constraint>
    <NumValues><PropertyValue><nPropNumber>1</nPropNumber><nPropValue>745.17</nPropValue><nPropDigits>5</nPropDigits><CombinedUncertainty><nCombUncertAssessNum>1</nCombUncertAssessNum><nCombExpandUncertValue>0.2</nCombExpandUncertValue></CombinedUncertainty></PropertyValue></NumValues>
  </PureOrMixtureData>
</DataReport>
