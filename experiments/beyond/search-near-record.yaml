version: 1
name: search-near-record
title: Many short searches near the record holders
description: >
  Each changes six entries of a rule of Wolz and de Oliveira at random, and climbs from there.
seed: 2018
protocol: search
model:
  - {name: near-wolz1, radius: 3, start: [wolz1]}
  - {name: near-wolz2, radius: 3, start: [wolz2]}
  - {name: near-wolz3, radius: 3, start: [wolz3]}
params: {L: 149, limit: [2, 4]}
initial: {random: {0: 1, 1: 1}}
max_steps: limit * L
mutations: 6
effort: 1e9
rings: 2e5
samples: 120

profiles:
  quick: {samples: 1, effort: 2e6, rings: 1000, claims: []}
