version: 1
title: A penny-priced order with Price Adjust ranks where it is displayed
source: SR-BatsEDGX-2016-17, its own example
venue: EDGXO
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
symbol: XYZ250620C00010000
mirror: 1.025
parties: [alice]
steps:
  - quote: 1.00 x 1.05
  - order: {id: bid, by: alice, buy: 10, at: 1.03, repricing: price_adjust}
  - expect:
      reports: {bid: accepted}
      book:
        bids: [{order: bid, ranked: 1.00, displayed: 1.00}]
      reasons: {bid: edgxo_ranked_as_displayed}
