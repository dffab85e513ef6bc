version: 1
title: A Closing Imbalance is Significant from 30, 50 or 70% of the average close, and $200,000
source: SR-NYSE-2024-13, its own example (LARGE and OTHER); the other cases are constructed
# The filing calls its stock an S&P 400 name but applies the S&P 500 percentage. The rule's text governs.
venue: NYSE
symbols:
  LARGE: {listing: NYSE, prev_close: 10.00, index: SP500, avg_closing_size: 100000}
  MID: {listing: NYSE, prev_close: 10.00, index: SP400, avg_closing_size: 100000}
  SMALL: {listing: NYSE, prev_close: 10.00, index: SP600, avg_closing_size: 100000}
  OTHER: {listing: NYSE, prev_close: 10.00, avg_closing_size: 100000}
  EDGE: {listing: NYSE, prev_close: 10.00, index: SP500, avg_closing_size: 100000}
  UNDER: {listing: NYSE, prev_close: 10.00, index: SP500, avg_closing_size: 100000}
  CHEAP: {listing: NYSE, prev_close: 5.00, index: SP500, avg_closing_size: 100000}
  NEW: {listing: NYSE, prev_close: 10.00}
  NEWER: {listing: NYSE, prev_close: 10.00}
mirror:
  LARGE: 10.00
  MID: 10.00
  SMALL: 10.00
  OTHER: 10.00
  EDGE: 10.00
  UNDER: 10.00
  CHEAP: 5.00
  NEW: 10.00
  NEWER: 10.00
start: 15:45:00
parties: [alice]
steps:
  - order: {by: alice, symbol: LARGE, buy: 35000, type: moc}
  - order: {by: alice, symbol: MID, buy: 35000, type: moc}
  - order: {by: alice, symbol: SMALL, buy: 35000, type: moc}
  - order: {by: alice, symbol: OTHER, buy: 35000, type: moc}
  - order: {by: alice, symbol: EDGE, buy: 30000, type: moc}
  - order: {by: alice, symbol: UNDER, buy: 29999, type: moc}
  - order: {by: alice, symbol: CHEAP, buy: 35000, type: moc}
  - order: {by: alice, symbol: NEW, buy: 20000, type: moc}
  - order: {by: alice, symbol: NEWER, buy: 19999, type: moc}
  - clock: 15:50:00
  - expect: {imbalance: {symbol: LARGE, closing_imbalance: buy 35000, significant: buy 35000}}
  - expect: {imbalance: {symbol: MID, closing_imbalance: buy 35000, significant: none}}  # under 50%
  - expect: {imbalance: {symbol: SMALL, closing_imbalance: buy 35000, significant: none}}  # under 50%
  - expect: {imbalance: {symbol: OTHER, closing_imbalance: buy 35000, significant: none}}  # under 70%
  - expect: {imbalance: {symbol: EDGE, closing_imbalance: buy 30000, significant: buy 30000}}  # exactly 30%
  - expect: {imbalance: {symbol: UNDER, closing_imbalance: buy 29999, significant: none}}
  - expect: {imbalance: {symbol: CHEAP, closing_imbalance: buy 35000, significant: none}}  # $175,000
  - expect: {imbalance: {symbol: NEW, closing_imbalance: buy 20000, significant: buy 20000}}  # exactly $200,000
  - expect: {imbalance: {symbol: NEWER, closing_imbalance: buy 19999, significant: none}}
