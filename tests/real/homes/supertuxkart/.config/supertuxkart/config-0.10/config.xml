<?xml version="1.0"?>
<!-- 2 means that the internet is not allowed. -->
<stkconfig version="8">
  <enable_internet value="2"/>
</stkconfig>
