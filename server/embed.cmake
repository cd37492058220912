# Writes OUTPUT, a C file that holds each of FILES, named by its path under ROOT.
set(arrays "")
set(entries "")
foreach(name IN LISTS FILES)
  file(READ ${ROOT}/${name} hex HEX)
  file(SHA256 ${ROOT}/${name} digest)
  string(SUBSTRING ${digest} 0 32 digest)
  string(MAKE_C_IDENTIFIER ${name} array)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND arrays "static const unsigned char ${array}[] = {${bytes}0};\n")
  string(APPEND entries
         "{\"${name}\", \"${digest}\", {(const char *)${array}, sizeof ${array} - 1}},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"server/base/embedded.h\"\n${arrays}"
                     "const embedded_file embedded_files[] = {\n${entries}{0}};\n")
