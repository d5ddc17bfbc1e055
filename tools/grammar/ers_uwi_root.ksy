# This is the top level of generated/ers_uwi.ksy. tools/grammar/merge.py adds the types from ksy/
# that this file uses, and appends shared_doc.txt to the `doc`.
meta:
  id: ers_uwi
  title: ERS wind scatterometer fast delivery products, bare and end to end
  tags:
    - geospatial
    - scientific
  license: MIT
  ks-version: "0.11"
  encoding: ISO-8859-1
doc: |
  Ocean winds from the wind scatterometer of the ERS satellites, as products of the
  type AMI Wind (UWI). This grammar reads a file of any number of such products, one
  after another, in either byte order. We expect ESA's single-orbit files to have this
  form, but we have not seen such a file.

  The products are "bare": they are not wrapped in the tape records of the Committee
  on Earth Observation Satellites (CEOS). For the files of a tape, use ers_wsc.ksy.
  ESA's specification describes such a tape, whose format is called WSC.FDC (Wind
  Scatterometer Fast Delivery Copy). The byte positions in `doc-ref` are from that
  document, so subtract 20 to get a position in a bare product.
doc-ref:
  - ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", table 4.3
  - https://earth.eo.esa.int/pcs/ers/cyclones/prod_especif.html ESA's description of the MPH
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
    if: not _io.eof and begins_like_a_tape
    doc: |
      This field never has a value. It makes parsing fail, with the text of `valid` in
      the error message.
  - id: not_a_product
    size: 0
    type: str
    valid:
      eq: '"a product, but the bytes here are not a product; ers-wsc extract finds the products in a file that is padded, is packed or has a header"'
    if: not _io.eof
    doc: |
      This field never has a value. It makes parsing fail, with the text of `valid` in
      the error message.
instances:
  extents:
    pos: 0
    type: extent
    repeat: eos
    doc: |
      A look-ahead that finds the length of each product, which is stated only in the
      product's own header. It covers the same bytes as `products`, so you can ignore
      it.
  num_products:
    value: >-
      extents.size == 0 ? 0.as<s4> :
      extents[extents.size - 1].sizes.is_product ? extents.size.as<s4> : (extents.size - 1).as<s4>
  as_ceos_record:
    pos: 4
    type: possible_type_codes
    if: num_products == 0 and _io.size >= 8
    doc: A look-ahead at the position where a tape file has its first type codes.
  begins_like_a_tape:
    value: 'num_products == 0 and _io.size >= 8 ? as_ceos_record.opens_a_file : false'
    -webide-parse-mode: lazy
types:
  extent:
    doc: |
      The bytes of one product. Parsing this type never fails, so that a viewer can
      show the complete products of a truncated file.
    -webide-representation: '{sizes}'
    seq:
      - id: sizes
        size: '(_io.size - _io.pos).as<s8> < 18 ? 0 : (_io.size - _io.pos).as<s8> < 82 ? 18 : 82'
        type: declared_sizes
      - id: rest
        size: >-
          sizes.is_product and sizes.len_rest < (_io.size - _io.pos).as<s8> ?
          sizes.len_rest : (_io.size - _io.pos).as<s8>
  declared_sizes:
    doc: |
      The start of a main product header, with its sizes in both byte orders. If the
      file ends before the sizes, this type stops after `product_type`, or is empty.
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
        size: '_io.eof ? 0 : 4'
        type: either_order
      - id: num_cells
        size: '_io.eof ? 0 : 4'
        type: either_order
      - id: len_cell
        size: '_io.eof ? 0 : 4'
        type: either_order
    instances:
      is_ewii:
        value: _io.size != 0 and product_type == product_type::instrument_headers
      is_product:
        value: >-
          _io.size == 0 or (is_ewii and (len_sph.value >> 24) == 0) or
          (product_type == product_type::wind and (_io.size < 82 or has_a_wind_size))
        doc: |
          A zip file or a file header may contain the type code of a product by
          chance, so the sizes must also be plausible. Data that is too short to check
          is treated as a truncated product.
      has_a_wind_size:
        value: len_sph.value == 166 or num_cells.value == 361 or len_cell.value == 46
      len_product:
        value: >-
          is_ewii ? (176 + len_sph.value + num_cells.value * len_cell.value).as<s4> :
          (176 + 166 + 361 * 46).as<s4>
      len_rest:
        value: (len_product - 82).as<s8>
  either_order:
    doc: |
      A size in either byte order. The smaller reading is used, because the wrong byte
      order would make the size far larger.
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
