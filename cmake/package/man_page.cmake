# Writes nashnet.1.gz from nashnet.1.in and from what $NASHNET prints for each command's --help.

function(read_help variable)
  execute_process(COMMAND ${NASHNET} ${ARGN} --help OUTPUT_VARIABLE help COMMAND_ERROR_IS_FATAL ANY
                  OUTPUT_STRIP_TRAILING_WHITESPACE)
  string(REPLACE "${NASHNET}" nashnet help "${help}")
  set(${variable} "${help}" PARENT_SCOPE)
endfunction()

# Appends a section to COMMANDS for the command given as arguments, and for each one below it.
function(describe)
  read_help(help ${ARGN})
  string(REPLACE "\\" "\\e" roff "\n${help}")
  string(REPLACE "-" "\\-" roff "${roff}")
  string(REPLACE "'" "\\(aq" roff "${roff}")
  string(REPLACE "\n" "\n\\&" roff "${roff}")
  list(JOIN ARGN " " title)
  string(APPEND COMMANDS ".SS nashnet ${title}\n.nf${roff}\n.fi\n")

  string(REGEX MATCH "\n(Subc|C)ommands:(\n [^\n]*)+" listing "${help}")
  string(REGEX MATCHALL "\n  [a-z]+" names "${listing}")
  foreach(name IN LISTS names)
    string(STRIP "${name}" name)
    describe(${ARGN} ${name})
  endforeach()
  set(COMMANDS "${COMMANDS}" PARENT_SCOPE)
endfunction()

describe()
configure_file(${CMAKE_CURRENT_LIST_DIR}/nashnet.1.in nashnet.1 @ONLY)
execute_process(COMMAND gzip -9 --no-name --force nashnet.1 COMMAND_ERROR_IS_FATAL ANY)
