# The start-up file of `make shell`. Modular Sage begins without QQ and the other usual names.
from passagemath_singular import *
from passagemath_graphs import *
from passagemath_plot import *
from sagerel import *
print("Sage with sagerel. For help, try CoherentSystem?, MonomialIdeal? or systems.<TAB>")
