version: 1
title: A slid order yields a cent to a Post Only order, and returns (penny class)
source: SR-BatsEDGX-2016-17, its own example
venue: EDGXO
symbols:
  PNY: {listing: NASDAQ, prev_close: 50.00, options: penny}
symbol: PNY250620C00050000
mirror: 1.50
parties: [alice, bob, carol]
steps:
  - quote: 1.00 x 1.01
  - order: {id: far, by: carol, sell: 10, at: 1.02}
  - order: {id: slid, by: alice, buy: 10, at: 1.01, routing: book_only, repricing: slide}
  - expect: &slid
      book:
        bids: [{order: slid, ranked: 1.01, displayed: 1.00, leaves: 10}]
        asks: [far]

  - order: {id: post, by: bob, sell: 10, at: 1.01, routing: post_only}
  - expect:
      fills: none
      book:
        bids: [{order: slid, ranked: 1.00, displayed: 1.00}]
        asks: [{order: post, ranked: 1.01, displayed: 1.01}, far]
  - cancel: post
  - expect: *slid

  # It also returns when the Post Only order trades.
  - order: {id: again, by: bob, sell: 10, at: 1.01, routing: post_only}
  - order: {id: taker, by: carol, buy: 10, at: 1.01, routing: book_only}
  - expect:
      <<: *slid
      fills: {again: 10 at 1.01, taker: 10 at 1.01, slid: none}
      reasons: {slid: [edgxo_slid, edgxo_yielded, edgxo_returned, edgxo_yielded, edgxo_returned]}
