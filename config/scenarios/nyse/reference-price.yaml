version: 1
title: The reference price is the last sale, held within NYSE's own bid and offer
source: Constructed from SR-NYSE-2024-13 (Rules 7.35 and 7.35B); not a published example
venue: NYSE
symbols:
  NYS: {listing: NYSE, prev_close: 50.02, index: SP500, avg_closing_size: 100000}
start: 15:45:00
mirror: 50.02
parties: [alice, bob]
steps:
  - order: {by: alice, buy: 100, at: 49.95}
  - order: {by: bob, sell: 100, at: 49.95}
  - order: {by: alice, buy: 100, at: 50.00}
  - order: {id: offer, by: bob, sell: 100, at: 50.02}
  - expect: {imbalance: {reference_price: 50.00}}

  - order: {by: alice, buy: 100, at: 50.01}
  - order: {by: bob, sell: 100, at: 50.01}
  - expect: {imbalance: {reference_price: 50.01}}

  - cancel: offer
  - order: {by: alice, buy: 100, at: 50.05}
  - order: {by: bob, sell: 100, at: 50.05}
  - order: {by: bob, sell: 100, at: 50.02}
  - expect: {imbalance: {reference_price: 50.02}}

  - halt: NYS
  - clock: 15:50:00
  - expect: {imbalance: {reference_price: 50.05}}
