meta:
  id: ers_wsc_cell
  title: ERS-1 wind scatterometer cell
  tags:
    - geospatial
    - scientific
  license: MIT
  ks-version: "0.11"
  endian:
    switch-on: is_little_endian
    cases:
      true: le
      false: be
doc: |
  One node of a product's grid. It holds the position, the measurements of the three
  radar beams, and the wind that was derived from them. A cell is 46 bytes long. The
  first cell ends at byte 408 of its record, which is why a cell is sometimes called a
  408-byte record. The byte positions here refer to that first cell.

  Each `_raw` field has an instance in physical units. The instance has no value if
  the field holds its sentinel, which is the stored number that means "missing". In
  C++, Go, Nim and Rust, an instance with no value reads as a number, so test the
  matching `has_` instance first.
doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", table 4.3
-webide-representation: 'node {node_number:dec} at {latitude:dec}°N {longitude:dec}°E, wind {wind_speed:dec} m/s from {wind_direction:dec}°'
params:
  - id: is_little_endian
    type: bool
seq:
  - id: node_number
    type: s4
    doc: |
      Normally 1 to 361, in file order. The grammar also accepts a tape that numbers
      its cells differently.
    doc-ref: Table 4.3, field 106 (bytes 363-366)
  - id: latitude_raw
    type: s4
    doc: In units of 0.001 degree.
    doc-ref: Table 4.3, field 107 (bytes 367-370)
  - id: longitude_raw
    type: s4
    doc: In units of 0.001 degree.
    doc-ref: Table 4.3, field 108 (bytes 371-374)
  - id: beams
    type: beam(is_little_endian, _index.as<s4>)
    repeat: expr
    repeat-expr: 3
    doc: The fore, mid and aft beams, in that order.
    doc-ref: Table 4.3, fields 109-123 (bytes 375-404)
  - id: wind_speed_raw
    type: u1
    doc: In units of 0.2 m/s. The value 255 means that no wind could be derived.
    doc-ref: Table 4.3, field 124 (byte 405)
  - id: wind_direction_raw
    type: u1
    doc: In units of 2 degrees. The value 255 means that no wind could be derived.
    doc-ref: Table 4.3, field 125 (byte 406)
  - id: confidence
    type: u2
    doc: |
      This field is reserved in the specification. AMI Wind (UWI) products store
      confidence flags here, but we have no source for their bit positions.
    doc-ref: Table 4.3, field 126 (bytes 407-408)
instances:
  latitude:
    value: latitude_raw.as<f8> / 1000.0
    -unit: degrees_north
    -range: [-90, 90]
    doc: Geodetic latitude.
  longitude:
    value: longitude_raw.as<f8> / 1000.0
    -unit: degrees_east
    -range: [0, 360]
  wind_speed:
    value: wind_speed_raw.as<f8> / 5.0
    if: has_wind_speed
    -unit: m s-1
    doc: Equivalent neutral wind at a height of 10 m.
  wind_direction:
    value: wind_direction_raw.as<f8> * 2.0
    if: has_wind_direction
    -unit: degree
    -range: [0, 360]
    doc: |
      Measured clockwise from north. We assume that this is the direction that the
      wind blows from.
  has_wind_speed:
    value: wind_speed_raw != 255
  has_wind_direction:
    value: wind_direction_raw != 255
types:
  beam:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: The measurements of one antenna at the cell.
    -webide-representation: '{antenna}: σ° {sigma0:dec} dB, incidence {incidence_angle:dec}°, look {look_angle:dec}°, Kp {kp:dec} %'
    params:
      - id: is_little_endian
        type: bool
      - id: index
        type: s4
    seq:
      - id: sigma0_raw
        type: s4
        doc: |
          In units of 0.0000001 dB. The value -999999999 means that the beam is
          missing.
        doc-ref: Table 4.3, fields 109, 114, 119
      - id: incidence_angle_raw
        type: s2
        doc: In units of 0.1 degree.
        doc-ref: Table 4.3, fields 110, 115, 120
      - id: look_angle_raw
        type: s2
        doc: |
          In units of 0.1 degree. The specification does not state the unit for the
          fore beam.
        doc-ref: Table 4.3, fields 111, 116, 121
      - id: kp_raw
        type: u1
        doc: In percent. We assume that 255 means that the value is missing.
        doc-ref: Table 4.3, fields 112, 117, 122
      - id: missing_packets
        type: s1
        doc: |
          Counter of corrupted or missing source packets. We assume that the counter
          is signed, as in WMO BUFR element 0 21 065.
        doc-ref: Table 4.3, fields 113, 118, 123
    instances:
      antenna:
        value: index
        enum: antenna
      sigma0:
        value: sigma0_raw.as<f8> / 10000000.0
        if: has_sigma0
        -unit: dB
        -expected-range: [-70, 30]
        doc: Normalised radar cross section.
      incidence_angle:
        value: incidence_angle_raw.as<f8> / 10.0
        -unit: degree
        -range: [0, 90]
      look_angle:
        value: look_angle_raw.as<f8> / 10.0
        -unit: degree
        -expected-range: [0, 360]
        doc: Measured clockwise from north.
      kp:
        value: kp_raw.as<f8> / 1.0
        if: has_kp
        -unit: percent
      has_sigma0:
        value: sigma0_raw != -999999999
      has_kp:
        value: kp_raw != 255
enums:
  antenna:
    0: fore
    1: mid
    2: aft
