version: 1
title: A reserve order refills to a round lot within its range
source: Cboe's equities Binary Order Entry specification (2019), its own example
venue: BYX
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
mirror: 10.00
parties: [alice, bob]
steps:
  - order: {id: iceberg, by: alice, buy: 20000, at: 10.00, display: 2000, display_range: 200}
  - order: &take {by: bob, sell: 2200, at: 10.00}
  - expect: &refilled
      book:
        bids: [{order: iceberg, shown: [1800, 1900, 2000, 2100, 2200]}]
  - order: *take
  - expect: *refilled
  - order: *take
  - expect:
      <<: *refilled
      orders: {iceberg: {filled: 6600}}
      reasons: {iceberg: [refilled, refilled, refilled]}
