<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-uncial">
    <comment>Uncial project</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="uncial"/>
    <glob pattern="*.uncial"/>
  </mime-type>
</mime-info>
