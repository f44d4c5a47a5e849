<?xml version="1.0" encoding="utf-8"?>
<!-- Rewrites the parts of the XML documentation that DefaultDocumentation does not read as an editor does. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:key name="members" match="member" use="@name" />

  <xsl:template match="@* | node()">
    <xsl:copy><xsl:apply-templates select="@* | node()" /></xsl:copy>
  </xsl:template>

  <!-- It would drop a member's own text beside an inheritdoc. Here the member keeps that, and inherits the rest. -->
  <xsl:template match="member[inheritdoc/@cref and count(*) > 1]">
    <xsl:variable name="own" select="." />
    <xsl:copy>
      <xsl:apply-templates select="@* | *[not(self::inheritdoc)]" />
      <xsl:for-each select="key('members', inheritdoc/@cref)/*">
        <xsl:if test="self::exception or not($own/*[name() = name(current())])">
          <xsl:apply-templates select="." />
        </xsl:if>
      </xsl:for-each>
    </xsl:copy>
  </xsl:template>

  <!-- It would link a parameter to a section that these pages leave out. -->
  <xsl:template match="paramref | typeparamref">
    <c><xsl:value-of select="@name" /></c>
  </xsl:template>

  <!-- Its section for results fails on a method that returns nint, so they follow the summary. -->
  <xsl:template match="summary[../returns]">
    <xsl:copy>
      <xsl:apply-templates />
      <para>Returns: <xsl:apply-templates select="../returns/node()" /></para>
    </xsl:copy>
  </xsl:template>
</xsl:stylesheet>
