find_package(GIF REQUIRED)
find_package(TIFF REQUIRED)

coffret_add_tests(lzw LIBRARIES coffret_lzw_static GIF::GIF TIFF::TIFF)
