version: 1
title: Below a dollar, fee code PX is 0.29% of the value
source: Constructed from SR-BatsBYX-2016-10 (Rule 11.13(b)(3)(Q)); not a published example
venue: BYX
symbols:
  SUB: {listing: NASDAQ, prev_close: 0.50}
mirror: 0.50
parties: {alice: {}, erin: {venue: EDGA}}
steps:
  - quote: 0.49 x 0.51
  - order: {by: erin, sell: 1000, at: 0.49, peg: midpoint}
  - order: {id: rmpt, by: alice, buy: 1000, at: 0.51, peg: midpoint, strategy: RMPT}
  - expect:
      fills:
        rmpt: [{quantity: 1000, price: 0.50, fee_code: PX, fee: 1.45}]
