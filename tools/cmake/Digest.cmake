# cmake -P Digest.cmake OUTPUT FILE... writes a digest of the contents of the
# files, as a string literal of C.

set(digests)
math(EXPR last "${CMAKE_ARGC} - 1")
foreach(index RANGE 4 ${last})
  file(SHA256 "${CMAKE_ARGV${index}}" digest)
  string(APPEND digests ${digest})
endforeach()
string(SHA256 digest ${digests})
string(SUBSTRING ${digest} 0 16 digest)
file(WRITE "${CMAKE_ARGV3}" "\"${digest}\"\n")
