# The top of generated/ers_uwi.ksy. tools/grammar/merge.py adds the types that it names, from ksy/.
meta:
  id: ers_uwi
  title: ERS wind scatterometer fast delivery products (UWI), bare and end to end
  tags:
    - geospatial
    - scientific
  license: MIT
  ks-version: "0.11"
  encoding: ISO-8859-1
doc: |
  A file of any number of UWI products with no CEOS records around them, in either
  byte order. A product is a grid of 19 by 19 cells, 25 km apart, each with a
  position, a wind and what three radar beams measured. For the files of a tape,
  use ers_wsc.ksy.

  We expect ESA's files of one orbit to have this form, but this grammar has never
  met a real one.

  An EWII product holds no winds. It is in `products` too, so test `is_wind` before
  using `sph` or `cells`. A cut, or anything else after the last product, is an error.

  A missing wind, sigma0 or Kp has no value. The `doc` of ers_wsc.ksy says which
  targets of the stock compiler need care, and all of that holds here.
doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", table 4.3
seq:
  - id: products
    size: extents[_index].sizes.len_product
    type: ers_wsc_product
    repeat: expr
    repeat-expr: num_products
  - id: wrong_file
    size: 0
    type: str
    valid:
      eq: '"a bare product; ers_wsc.ksy reads any file of a tape"'
    if: not _io.eof
    doc: Never has a value. Parsing fails here, with that text in the error.
instances:
  extents:
    pos: 0
    type: extent
    repeat: eos
    doc: A look ahead at the length of each product, which only its own header gives.
  num_products:
    value: >-
      extents.size == 0 ? 0.as<s4> :
      extents[extents.size - 1].sizes.is_product ? extents.size.as<s4> : (extents.size - 1).as<s4>
types:
  extent:
    doc: It never fails, so that a viewer can show the products before a cut.
    -webide-representation: '{sizes}'
    seq:
      - id: sizes
        size: '(_io.size - _io.pos).as<s8> < 82 ? 0 : 82'
        type: declared_sizes
      - id: rest
        size: >-
          sizes.is_product and sizes.len_rest < (_io.size - _io.pos).as<s8> ?
          sizes.len_rest : (_io.size - _io.pos).as<s8>
  declared_sizes:
    doc: |
      The start of a main product header, with its sizes in each byte order. It is
      empty where the file is cut before them.
    -webide-representation: '{len_product:dec} bytes'
    seq:
      - id: skipped1
        size: 17
        if: not _io.eof
      - id: product_type
        type: u1
        enum: product_type
        if: not _io.eof
      - id: skipped2
        size: 52
        if: not _io.eof
      - id: len_sph
        type: either_order
        size: '_io.eof ? 0 : 4'
      - id: num_cells
        type: either_order
        size: '_io.eof ? 0 : 4'
      - id: len_cell
        type: either_order
        size: '_io.eof ? 0 : 4'
    instances:
      is_ewii:
        value: _io.size != 0 and product_type == product_type::instrument_headers
      is_product:
        value: _io.size == 0 or is_ewii or product_type == product_type::wind
      len_product:
        value: >-
          is_ewii ? (176 + len_sph.value + num_cells.value * len_cell.value).as<s4> :
          (176 + 166 + 361 * 46).as<s4>
      len_rest:
        value: (len_product - 82).as<s8>
  either_order:
    doc: A size in either byte order. The wrong order would make it far larger.
    -webide-representation: '{value:dec}'
    seq:
      - id: big
        type: u4be
        if: not _io.eof
    instances:
      little:
        pos: 0
        type: u4le
        if: _io.size != 0
      value:
        value: '_io.size == 0 ? 0.as<s4> : little < big ? little.as<s4> : big.as<s4>'
