if(TARGET coffret_bwt)
  coffret_add_tests(bwt LIBRARIES coffret_bwt_static)
endif()
