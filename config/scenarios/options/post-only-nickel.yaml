version: 1
title: A slid order yields a cent to a Post Only order, and returns (nickel class)
source: SR-BatsEDGX-2016-17, its own example
venue: EDGXO
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
symbol: XYZ250620C00010000
mirror: 1.50
parties: [alice, bob, carol]
steps:
  # The filing writes the NBBO once as 1.00 x 1.01 in this example, where it means 1.00 x 1.05.
  - quote: 1.00 x 1.05
  - order: {id: far, by: carol, sell: 10, at: 1.10}
  - order: {id: slid, by: alice, buy: 10, at: 1.05, routing: book_only, repricing: slide}
  - expect: &slid
      book:
        bids: [{order: slid, ranked: 1.05, displayed: 1.00, leaves: 10}]
        asks: [far]

  - order: {id: post, by: bob, sell: 10, at: 1.05, routing: post_only}
  - expect:
      fills: none
      book:
        bids: [{order: slid, ranked: 1.04, displayed: 1.00}]
        asks: [{order: post, ranked: 1.05, displayed: 1.05}, far]
  - cancel: post
  - expect: *slid

  # It also returns when the Post Only order trades.
  - order: {id: again, by: bob, sell: 10, at: 1.05, routing: post_only}
  - order: {id: taker, by: carol, buy: 10, at: 1.05, routing: book_only}
  - expect:
      <<: *slid
      fills: {again: 10 at 1.05, taker: 10 at 1.05, slid: none}
      reasons: {slid: [edgxo_slid, edgxo_yielded, edgxo_returned, edgxo_yielded, edgxo_returned]}
