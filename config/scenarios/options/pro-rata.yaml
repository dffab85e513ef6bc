version: 1
title: Contracts left by pro-rata rounding go to the largest order first
source: Constructed from an unconfirmed reading of Rule 21.8(c); not a published example
venue: EDGXO
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
symbol: XYZ250620C00010000
mirror: 1.50
parties: [alice, bob, carol, dave]
steps:
  - order: {id: large, by: alice, sell: 60, at: 1.05}
  - order: {id: middle, by: bob, sell: 25, at: 1.05}
  - order: {id: small, by: carol, sell: 15, at: 1.05}
  - order: {by: dave, buy: 7, at: 1.05}  # exact shares of 4.2, 1.75 and 1.05
  - expect:
      fills: {large: 5 at 1.05, middle: 1 at 1.05, small: 1 at 1.05}
