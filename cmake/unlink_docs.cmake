# Run at installation, with `folder` set to where the pages are. A link to a part of the source
# that is not installed becomes plain text.
file(GLOB_RECURSE pages "${folder}/*.md")
foreach(page IN LISTS pages)
  cmake_path(GET page PARENT_PATH beside)
  file(READ "${page}" text)
  string(REGEX MATCHALL "\\]\\([^):# ]+[)#]" links "${text}")
  # In a list, a lone bracket would hide the separators after it.
  string(REPLACE "](" "" links "${links}")
  foreach(link IN LISTS links)
    string(REGEX REPLACE ".$" "" target "${link}")
    if(NOT EXISTS "${beside}/${target}")
      string(REGEX REPLACE "[.+*]" "[\\0]" target "${target}")
      string(REGEX REPLACE "!?\\[([^][]*)\\]\\(${target}(#[^)]*)?\\)" "\\1" text "${text}")
    endif()
  endforeach()
  file(WRITE "${page}" "${text}")
endforeach()
