"""Invented PAN and OND files, and the datasheet values of real equipment."""

from pvdesigner.simulation.climate import load_weather
from pvdesigner.simulation.wiring.rules import StringRules
from tests.reference import reference_project

PAN = """PVObject_=pvModule
  Version=7.4
  PVObject_Commercial=pvCommercial
    Manufacturer=Sölar Co., Ltd
    Model=A=0550
    Width=1.100
    Height=2.200
  End of PVObject pvCommercial
  Technol=mtSiMono
  NCelS=66
  NCelP=2
  SubModuleLayout=slTwinHalfCells
  PNom=520.0
  BifacialityFactor=0.750
  Voc=48.00
  Imp=13.000
  Vmp=40.00
  muVocSpec=-120.0
  muPmpReq=-0.350
  VMaxIEC=1500
  VMaxUL=1500
  PVObject_IAM=pvIAM
    Point_1=0.0,1.00000
  End of PVObject pvIAM
End of PVObject pvModule
"""
OND = """PVObject_=pvGInverter
  PVObject_Commercial=pvCommercial
    Manufacturer=Wandler
    Model=W 50
  End of PVObject pvCommercial
  Converter=TConverter
    PNomConv=50.000
    VMppMin=500
    VMPPMax=1000
    VAbsMax=1100
    EfficEuro=95.00
    IDCMax=0.0
    IMaxDC=120.0
    EfficEuroV=98.500,98.250,97.750,
  End of TConverter
  NbInputs=8
  NbMPPT=4
End of PVObject pvGInverter
"""


def _keys(section, names, *values):
    return {f"{section}.{name}": value for name, value in zip(names.split(), values, strict=True)}


_MODULE = "power_wp voc_v vmp_v imp_a voc_coefficient_pct_k temperature_coefficient_pct_k"
_INVERTER = "ac_kw max_dc_v mpp_v max_dc_a"
ET_550 = _keys("module", _MODULE, 550, 49.9, 41.96, 13.11, -0.2565, -0.34)
TRINA_375 = _keys("module", _MODULE, 375, 48.5, 40.0, 9.37, -0.2899, -0.39)
CANADIAN_330 = _keys("module", f"{_MODULE} max_system_v", 330, 45.9, 37.5, 8.8, -0.3116, -0.42, 1e3)
SUNGROW_125 = _keys("inverter", _INVERTER, 125, 1500, (860, 1450), 240)
CPS_250 = _keys("inverter", _INVERTER, 250, 1500, (500, 1500), 360)
HUAWEI_40 = _keys("inverter", _INVERTER, 40, 1000, (200, 1000), 88)
SMA_60 = _keys("inverter", _INVERTER, 60, 1000, (570, 800), 150)

DESIGN_C = {
    "rows": 15,
    "height_m": 2.28,
    "tilt_deg": 25,
    "gap_m": 4,
    "azimuth_deg": 180,
    "clearance_m": 0.5,
}
"""1,320 modules on the plot of ``ground-mount``."""


def wired(module=ET_550, inverter=SUNGROW_125, changes=(), example="ground-mount"):
    values = {**module, **inverter, "strings.coldest_c": -20, **dict(changes)}
    return reference_project(example).with_values(values)


def inputs(*values):
    return _keys("inverter", "mppts strings_per_mppt max_mppt_a", *values)


def rules_of(*parts):
    project = wired(*parts)
    return StringRules.of(project, load_weather(project))
