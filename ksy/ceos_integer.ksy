meta:
  id: ceos_integer
  title: Whole number written as text (format I) in a record of the Committee on Earth Observation Satellites (CEOS)
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_numeral
  encoding: ISO-8859-1
doc: |
  Give it a `size`. A field that is blank, starred out or otherwise no whole
  number keeps its `text` and has no `value`.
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
    doc: Name it once in an expression; generated Rust panics on a second use.
  has_value:
    value: numeral.is_integer
