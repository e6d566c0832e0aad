<routes>
    <flow id="east" from="A1B1" to="C2D2" begin="0" end="200" period="8"/>
    <flow id="west" from="D1C1" to="B3A3" begin="1" end="200" period="8"/>
    <flow id="north" from="B0B1" to="C3D3" begin="2" end="200" period="8"/>
    <flow id="south" from="C3C2" to="B0A0" begin="3" end="200" period="8"/>
</routes>
