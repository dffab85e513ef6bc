version: 1
title: The other wording of pro-rata rounding favours fractions of a half or more
source: Constructed from an unconfirmed reading of Rule 21.8(c); not a published example
venue: EDGXO
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
symbol: XYZ250620C00010000
settings:
  venues: {EDGXO: {pro_rata_rounding: half_up}}
mirror: 1.50
parties: [alice, bob, carol, dave]
steps:
  - order: {id: large, by: alice, sell: 60, at: 1.05}
  - order: {id: middle, by: bob, sell: 25, at: 1.05}
  - order: {id: small, by: carol, sell: 15, at: 1.05}
  - order: {by: dave, buy: 7, at: 1.05}  # exact shares of 4.2, 1.75 and 1.05
  - expect:
      fills: {large: 4 at 1.05, middle: 2 at 1.05, small: 1 at 1.05}
