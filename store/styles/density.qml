<!-- Only the full squares are tinted, so that the map shows through the rest. -->
<qgis version="3.22.0" styleCategories="Symbology">
  <renderer-v2 type="categorizedSymbol" attr="min(floor(ink_percent_after / 15), 2)">
    <categories>
      <category symbol="0" render="true" value="1" label="15 to 30% ink"/>
      <category symbol="1" render="true" value="2" label="Over 30% ink"/>
    </categories>
    <symbols>
      <symbol name="0" type="fill" alpha="0.2">
        <layer class="SimpleFill" enabled="1">
          <Option type="Map">
            <Option type="QString" name="color" value="106,61,143,255"/>
            <Option type="QString" name="outline_style" value="no"/>
          </Option>
        </layer>
      </symbol>
      <symbol name="1" type="fill" alpha="0.45">
        <layer class="SimpleFill" enabled="1">
          <Option type="Map">
            <Option type="QString" name="color" value="106,61,143,255"/>
            <Option type="QString" name="outline_style" value="no"/>
          </Option>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <layerGeometryType>2</layerGeometryType>
</qgis>
