version: 1
title: The close fills better-priced orders, then displayed ones, then LOC orders
source: Constructed from SR-NYSE-2024-13 (Rules 7.35 and 7.35B); not a published example
venue: NYSE
symbols:
  NYS: {listing: NYSE, prev_close: 50.02, index: SP500, avg_closing_size: 100000}
start: 15:45:00
mirror: 50.02
parties: {alice: {}, bob: {}, floor: {role: floor_broker}}
steps:
  - order: {id: buy_moc, by: alice, buy: 60000, type: moc}
  - order: {id: buy_loc_10, by: alice, buy: 10000, at: 50.10, type: loc}
  - order: {id: buy_loc_02, by: alice, buy: 5000, at: 50.02, type: loc}
  - order: {id: bid_00, by: alice, buy: 3000, at: 50.00}
  - order: {id: sell_moc, by: bob, sell: 20000, type: moc}
  - order: {id: sell_loc_02, by: bob, sell: 8000, at: 50.02, type: loc}
  - order: {id: sell_loc_06, by: bob, sell: 12000, at: 50.06, type: loc}
  - order: {id: sell_loc_08, by: bob, sell: 30000, at: 50.08, type: loc}
  - order: {id: closing_io, by: bob, sell: 6000, at: 50.00, type: closing_io}
  - order: {id: closing_d, by: floor, sell: 10000, at: 50.50, type: closing_d, discretion_to: 50.01}
  - order: {id: offer_02, by: bob, sell: 2000, at: 50.02}
  - order: {id: offer_04, by: bob, sell: 9000, at: 50.04}
  - order: {id: offer_06, by: bob, sell: 15000, at: 50.06}
  - clock: 16:00:00
  - expect:
      fills:
        buy_moc: 60000 at 50.06
        buy_loc_10: 10000 at 50.06
        buy_loc_02: none
        bid_00: none
        sell_moc: 20000 at 50.06
        sell_loc_02: 8000 at 50.06
        closing_d: 10000 at 50.06
        offer_02: 2000 at 50.06
        offer_04: 9000 at 50.06
        offer_06: 15000 at 50.06
        sell_loc_06: 6000 at 50.06
        sell_loc_08: none
        closing_io: none  # despite its lower limit
