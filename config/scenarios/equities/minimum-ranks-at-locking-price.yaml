version: 1
title: A minimum quantity order that would cross ranks at the locking price
source: SR-BatsBYX-2017-24, its own example
venue: BYX
symbols:
  ELV: {listing: NASDAQ, prev_close: 11.00}
mirror: 11.00
parties: [alice, bob]
steps:
  - order: {id: offer, by: bob, sell: 200, at: 10.99}
  - order: {id: bid, by: alice, buy: 1000, at: 11.00, minimum: 500, hidden: yes, routing: book_only}
  - expect:
      fills: none
      book:
        bids: [{order: bid, ranked: 10.99, displayed: none}]
        asks: [{order: offer, ranked: 10.99, leaves: 200}]
      reasons: {bid: cboe_minimum_locked}
