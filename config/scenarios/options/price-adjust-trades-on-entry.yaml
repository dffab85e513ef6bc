version: 1
title: An order with Price Adjust may trade at its penny price on entry
source: SR-BatsEDGX-2016-17, its own example
venue: EDGXO
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
symbol: XYZ250620C00010000
mirror: 1.025
parties: [alice, bob]
steps:
  - quote: 1.00 x 1.05
  - order: {id: offer, by: bob, sell: 10, at: 1.03, repricing: slide}
  - expect:
      book:
        asks: [{order: offer, ranked: 1.03, displayed: 1.05}]
  - order: {id: bid, by: alice, buy: 10, at: 1.03, repricing: price_adjust}
  - expect:
      reports:
        bid: [accepted, filled 10 at 1.03]
        offer: [filled 10 at 1.03]
