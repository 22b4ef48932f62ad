# Compares what LIBRARY exports, apart from pselinv.h's functions, with PEXSI 2.0's 47 symbols.
cmake_minimum_required(VERSION 3.22)

set(wanted
  ReadDistSparseMatrixFormattedHeadInterface ReadDistSparseMatrixHeadInterface
  ReadDistSparseMatrixFormattedInterface ParaReadDistSparseMatrixInterface
  f_read_distsparsematrix_formatted_head f_read_distsparsematrix_head
  f_read_distsparsematrix_formatted f_para_read_distsparsematrix f2c_comm f_ppexsi_plan_initialize
  PPEXSISetDefaultOptions PPEXSIPlanInitialize PPEXSIPlanFinalize PPEXSICalculateFermiOperatorReal3
  PPEXSIDFTDriver PPEXSIDFTDriver2 PPEXSIGetPoleDM PPEXSIGetPoleEDM PPEXSIGetPoleFDM)
foreach(type Real Complex)
  list(APPEND wanted
    PPEXSILoad${type}HSMatrix PPEXSIInertiaCount${type}Matrix
    PPEXSISymbolicFactorize${type}SymmetricMatrix PPEXSISymbolicFactorize${type}UnsymmetricMatrix
    PPEXSISelInv${type}SymmetricMatrix PPEXSISelInv${type}UnsymmetricMatrix
    PPEXSICalculateFermiOperator${type} PPEXSICalculateEDMCorrection${type} PPEXSIInterpolateDM${type}
    PPEXSIRetrieve${type}DFTMatrix PPEXSIRetrieve${type}DM PPEXSIRetrieve${type}EDM PPEXSIRetrieve${type}FDM
    PPEXSIRetrieve${type}DMEDM)
endforeach()
list(SORT wanted)

execute_process(COMMAND "${NM}" -D --defined-only -P "${LIBRARY}" OUTPUT_VARIABLE table COMMAND_ERROR_IS_FATAL ANY)
string(REGEX REPLACE " [^\n]*\n" ";" exported "${table}")
list(FILTER exported EXCLUDE REGEX "^pselinv_|^$")
list(SORT exported)
list(LENGTH exported count)
if(NOT count EQUAL 47 OR NOT exported STREQUAL wanted)
  message(FATAL_ERROR "The library exports\n${exported}\nin place of\n${wanted}")
endif()
