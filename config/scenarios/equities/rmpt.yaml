version: 1
title: RMPT takes BYX's midpoint, then other venues', then posts
source: Constructed from SR-BatsBYX-2016-10 (Rule 11.13(b)(3)(Q)); not a published example
venue: BYX
symbols:
  XYZ: {listing: NASDAQ, prev_close: 10.00, options: nickel}
mirror: 10.00
parties: {alice: {}, bob: {}, erin: {venue: EDGA}}
steps:
  - quote: 10.00 x 10.02
  - order: {by: bob, sell: 100, at: 10.00, peg: midpoint}
  - order: {id: away, by: erin, sell: 200, at: 10.00, peg: midpoint}
  - order: {id: rmpt, by: alice, buy: 500, at: 10.02, peg: midpoint, strategy: RMPT}
  - expect:
      fills:
        rmpt:
          - {quantity: 100, price: 10.01, market: BYX}
          - {quantity: 200, price: 10.01, market: EDGA, fee_code: PX, fee: 0.24}  # 0.0012 a share
        away: 200 at 10.01
      book:
        bids: [{order: rmpt, ranked: 10.01, displayed: none, leaves: 200}]

  # The filing removes these two strategies.
  - order: {id: iocm, by: alice, buy: 100, at: 10.02, peg: midpoint, strategy: IOCM}
  - order: {id: icmt, by: alice, buy: 100, at: 10.02, peg: midpoint, strategy: ICMT}
  - expect:
      reports: {iocm: rejected, icmt: rejected}
      reasons: {iocm: cboe_retired_strategy, icmt: cboe_retired_strategy}
