"""The equations, as plain functions on NumPy arrays.

Everything is in SI and broadcasts. An argument that holds a value for each component has the components on
its last axis. NaN stands for a missing value, in and out. Import the module that you need::

    from sonomix.physics import acoustic
"""
