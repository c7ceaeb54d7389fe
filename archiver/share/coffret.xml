<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-coffret">
    <comment>Coffret archive</comment>
    <generic-icon name="package-x-generic"/>
    <glob pattern="*.cft"/>
    <magic priority="60">
      <match type="string" offset="0" value="\x89CFT\r\n\x1a\n"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-coffret-dictionary">
    <comment>Coffret dictionary</comment>
    <magic priority="60">
      <match type="string" offset="0" value="\x89CFD\r\n\x1a\n"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-coffret-stream">
    <comment>Coffret stream</comment>
    <magic priority="50">
      <match type="string" offset="0" value="\x89CFS"/>
    </magic>
  </mime-type>
</mime-info>
