version: 1
title: Several resting orders may add up to a minimum quantity
source: SR-BatsBYX-2017-24, its own example
venue: BYX
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
mirror: 10.00
parties: [alice, bob, carol]
steps:
  - order: {id: first, by: bob, sell: 300, at: 10.00}
  - order: {id: second, by: carol, sell: 400, at: 10.00}
  - order: {id: bid, by: alice, buy: 1000, at: 10.00, minimum: 500, hidden: yes, routing: book_only}
  - expect:
      reports: {bid: [accepted, filled 300 at 10.00, filled 400 at 10.00]}
      book:
        bids: [{order: bid, ranked: 10.00, displayed: none, leaves: 300}]
        asks: none

  # The minimum is now the 300 that remain.
  - order: {id: too_small, by: bob, sell: 299, at: 10.00, tif: ioc}
  - order: {id: enough, by: bob, sell: 300, at: 10.00, tif: ioc}
  - expect:
      reports:
        too_small: [accepted, cancelled]
        enough: [accepted, filled 300 at 10.00]
