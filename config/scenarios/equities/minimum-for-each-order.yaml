version: 1
title: A minimum for each order stops at the first that is too small
source: SR-BatsBYX-2017-24, its own example
venue: BYX
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
mirror: 10.00
parties: [alice, bob, carol]
steps:
  - order: {id: first, by: bob, sell: 300, at: 10.00}
  - order: {id: second, by: carol, sell: 400, at: 10.00}
  - order:
      {id: bid, by: alice, buy: 1000, at: 10.00, minimum: 400, minimum_each: yes, hidden: yes, routing: book_only}
  - expect:
      fills: none
      book:
        bids: [{order: bid, leaves: 1000}]
        asks: [{order: first, leaves: 300}, {order: second, leaves: 400}]
      reasons: {bid: minimum_stopped}
