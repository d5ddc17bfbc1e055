meta:
  id: ceos_integer
  title: Whole number written as text (format I) in a record of the Committee on Earth Observation Satellites (CEOS)
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_numeral
  encoding: ISO-8859-1
doc: |
  A field of this type must have a `size`. If the field is blank, is filled with
  asterisks or is not a whole number for another reason, it has a `text` but no
  `value`.
-webide-representation: '{value:dec}'
seq:
  - id: text
    size-eos: true
    type: str
instances:
  value:
    value: numeral.signed_digits
    if: has_value
  numeral:
    pos: 0
    type: ceos_numeral
    doc: |
      Refer to this instance only once in an expression, because the generated Rust
      code panics on a second use.
  has_value:
    value: numeral.is_integer
