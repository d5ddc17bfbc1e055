meta:
  id: ceos_decimal
  title: Decimal number written as text (format F) in a record of the Committee on Earth Observation Satellites (CEOS)
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_numeral
  encoding: ISO-8859-1
doc: |
  A field of this type must have a `size`. If the field is blank, is filled with
  asterisks or is not a number for another reason, it has a `text` but no `value`. The
  decimal point is taken where it is written. A number without a decimal point is a
  whole number.
-webide-representation: '{value:dec}'
seq:
  - id: text
    size-eos: true
    type: str
instances:
  value:
    value: numeral.decimal
    if: has_value
  numeral:
    pos: 0
    type: ceos_numeral
    doc: |
      Refer to this instance only once in an expression, because the generated Rust
      code panics on a second use.
  has_value:
    value: numeral.is_decimal
