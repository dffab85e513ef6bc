version: 1
title: Where removing pays a rebate, a Post Only order removes
source: Direct Edge Trading Notice 14-36 (2014), its own example
venue: EDGA
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
mirror: 10.00
parties: [alice, bob]
steps:
  - quote: 10.00 x 10.01
  - order: {by: bob, sell: 100, at: 10.01}
  - order: {id: post, by: alice, buy: 100, at: 10.01, routing: post_only}
  - expect:
      fills:
        post: [{quantity: 100, price: 10.01, liquidity: removed, fee: -0.02}]
      reasons: {post: cboe_post_only_takes}
