cmake_minimum_required(VERSION 3.18...3.30)
project(fdsum LANGUAGES NONE)

option(FDSUM_SANITIZE "Build the kernel under the address and undefined-behaviour sanitizers" OFF)

# Without a suitable compiler the package is installed as it is, and runs in Python.
include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  message(WARNING "No C++ compiler was found: fdsum will run without its kernel.")
  return()
endif()
enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)

include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_INCLUDES ${CMAKE_SOURCE_DIR}/kernel)
set(CMAKE_REQUIRED_FLAGS -fno-fast-math)
check_cxx_source_compiles("
  #include <optional>
  #include <arith/lanes.hpp>
  static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
  int main() { return int(std::optional<__int128>(0).value()); }" FDSUM_COMPILER_FITS)
find_package(Python COMPONENTS Interpreter Development.Module)
if(NOT FDSUM_COMPILER_FITS OR NOT Python_Development.Module_FOUND)
  message(WARNING "The kernel needs 64-bit GCC or Clang, IEEE doubles and Python's headers: fdsum will run without it.")
  return()
endif()
find_package(nanobind CONFIG REQUIRED)

if(FDSUM_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
                      -D_GLIBCXX_ASSERTIONS -g1)
  set(CMAKE_CXX_FLAGS_RELEASE -O1)
  add_link_options(-fsanitize=address,undefined)
endif()

# One module for each instruction set, so that the linker cannot share a function between them.
# The error bounds count each rounding, so the compiler may not fuse or reorder any.
function(add_kernel name)
  nanobind_add_module(_kernel_${name} NOMINSIZE NOSTRIP kernel/bind.cpp)
  target_include_directories(_kernel_${name} PRIVATE kernel)
  target_compile_definitions(_kernel_${name} PRIVATE MODULE_NAME=_kernel_${name})
  target_compile_options(_kernel_${name} PRIVATE
    -Wall -Wextra -fno-fast-math -ffp-contract=off -fno-math-errno ${ARGN})
  install(TARGETS _kernel_${name} LIBRARY DESTINATION fdsum/engine)
endfunction()

add_kernel(portable)
check_cxx_source_compiles("
  #ifndef __x86_64__
  #error
  #endif
  int main() {}" FDSUM_X86_64)
if(FDSUM_X86_64)
  add_kernel(avx2 -mavx2 -mfma)
  add_kernel(avx512 -mavx512f -mavx512dq -mavx512vl -mfma)
endif()
