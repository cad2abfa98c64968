# cmake -DNAME=array -DFILES=a.h,b.h -DOUTPUT=file.c -P embed.cmake
# Joins headers, without their includes of each other, into a C array that ends with a zero.
string(REPLACE "," ";" files "${FILES}")
set(joined "")
foreach(path ${files})
  file(READ ${path} text)
  string(REGEX REPLACE "#include \"[^\"]*\"" "" text "${text}")
  string(APPEND joined "${text}")
endforeach()
string(HEX "${joined}" bytes)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
file(WRITE ${OUTPUT} "const unsigned char ${NAME}[] = {${bytes}0};\n")
