<!-- A line, drawn with a round pen. -->
<qgis version="3.22.0" styleCategories="Symbology|Rendering" symbologyReferenceScale="@SCALE@"
      simplifyDrawingHints="0">
  <renderer-v2 type="singleSymbol" referencescale="@SCALE@">
    <symbols>
      <symbol name="0" type="line" alpha="1">
        <layer class="SimpleLine" enabled="1">
          <Option type="Map">
            <Option type="QString" name="line_color" value="@STROKE@"/>
            <Option type="QString" name="line_width" value="@WIDTH@"/>
            <Option type="QString" name="line_width_unit" value="MM"/>
            <Option type="QString" name="capstyle" value="round"/>
            <Option type="QString" name="joinstyle" value="round"/>
          </Option>
          <data_defined_properties>
            <Option type="Map">
              <Option type="QString" name="type" value="collection"/>
              <Option type="Map" name="properties">
                <Option type="Map" name="outlineWidth">
                  <Option type="bool" name="active" value="@HAS_OVERRIDES@"/>
                  <Option type="int" name="type" value="3"/>
                  <Option type="QString" name="expression" value="@WIDTH_EXPRESSION@"/>
                </Option>
              </Option>
            </Option>
          </data_defined_properties>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <layerGeometryType>1</layerGeometryType>
</qgis>
