version: 1
title: A market order is accepted in a market 3.00 wide
source: Cboe's options Binary Order Entry specification (2019), its own example
venue: EDGXO
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
symbol: XYZ250620C00010000
mirror: 2.50
parties: [alice, bob]
steps:
  - order: {by: bob, buy: 10, at: 1.00}
  - order: {by: bob, sell: 10, at: 4.00}
  - order: {id: market, by: alice, buy: 5, at: market}  # the threshold is 5.00
  - expect:
      nbbo: 1.00 x 4.00
      reports: {market: [accepted, filled 5 at 4.00]}
