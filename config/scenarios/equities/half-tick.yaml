version: 1
title: A slid order locked by a Post Only order trades half a tick inside it
source: SR-BatsEDGX-2016-17, describing BZX Rules 11.9(g)(1)(E) and 11.13(a)(4)(D)
venue: EDGX
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
mirror: 10.00
parties: [alice, bob, carol]
steps:
  - quote: 10.00 x 10.01
  - order: {id: slid, by: alice, buy: 200, at: 10.01, routing: book_only}
  - order: {id: post, by: bob, sell: 100, at: 10.01, routing: post_only}
  - expect:
      fills: none
      book:
        bids: [{order: slid, ranked: 10.01, displayed: 10.00}]
        asks: [{order: post, ranked: 10.01, displayed: 10.01}]
  - order: {id: market, by: carol, sell: 100, at: market}
  - order: {id: limit, by: carol, sell: 100, at: 10.00}
  - expect:
      fills:
        market: 100 at 10.005
        limit: 100 at 10.005
        slid: [100 at 10.005, 100 at 10.005]
        post: none
      reasons: {slid: [cboe_slid, cboe_half_tick]}
