version: 1
name: search-near-record
title: Many short searches near the record holders
description: "Each changes six entries of a rule of Wolz and de Oliveira at random, and climbs from there.\n"
seed: 2018
protocol: search
model:
  - {name: near-wolz1, radius: 3, start: [wolz1]}
  - {name: near-wolz2, radius: 3, start: [wolz2]}
  - {name: near-wolz3, radius: 3, start: [wolz3]}
params: {L: 149, limit: [2, 4]}
initial: {random: {"0": 1, "1": 1}}
max_steps: limit * L
mutations: 6
effort: 1000000000
rings: 200000
samples: 120
plot:
  panels:
    - {title: within 2L steps, table: rules, where: {limit: 2}, x: rank, "y": performance, log_x: true, y_min: 0.85, y_max: 0.9, line: none, series: model}
    - {title: within 4L steps, table: rules, where: {limit: 4}, x: rank, "y": performance, log_x: true, y_min: 0.85, y_max: 0.9, line: none, series: model}
claims:
  - text: Within 2L steps, no search passes the best known performance, 0.888.
    quantity: performance
    point: {limit: 2}
    at_most: 0.888
    tolerance: 0.002
  - text: Nor does one pass 0.895 within 4L steps.
    quantity: performance
    point: {limit: 4}
    at_most: 0.895
    tolerance: 0.002
