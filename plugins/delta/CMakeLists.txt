coffret_add_plugin(delta
  ENTRY plugin.cpp
  SOURCES block.cpp columns.cpp estimate.cpp explanation.cpp layout_choice.cpp rating.cpp stride.cpp table.cpp
    table_finder.cpp)
