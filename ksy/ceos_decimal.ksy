meta:
  id: ceos_decimal
  title: Decimal number written as text (format F) in a record of the Committee on Earth Observation Satellites (CEOS)
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_numeral
  encoding: ISO-8859-1
doc: |
  Give it a `size`. A field that is blank, starred out or otherwise no number
  keeps its `text` and has no `value`. The point counts where it is written;
  without one, the number is whole.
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
    doc: Name it once in an expression; generated Rust panics on a second use.
  has_value:
    value: numeral.is_decimal
