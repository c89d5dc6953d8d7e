version: 1
name: search-other-peaks
title: Searches from the peaks around the record holders
description: "They start from the 16 best rules of search-near-record within 4L steps that differ in at least 12 entries from the record holders and from each other.\n"
seed: 2018
protocol: search
model:
  name: from-other-peaks
  radius: 3
  start:
    - 0340471701cfb8cf034cf717313fbb1f
    - 1001730c01dff30f130dff0f01dff31f
    - 1051441401cfb8cf135df717313fbb1f
    - 1011041c01cf79171bddf71fc13d79d7
    - 1461437c0710442717610c7fc7df77f7
    - 0300071f01cf79170bccf71fc13d79d7
    - 0243071b31cff83f024cb71b013ffb1f
    - 1465534c0410c4af17651c7f07df37bf
    - 0213041f01cff91f0adcf71f013df91f
    - 156043701710c4af15630c7f17df37bf
    - 1461437c0710ccaf17610c7f071f3fbf
    - 0001011d01bf3dd713fdf197e13f19d7
    - 1001031c01ff711713cdf31fc1ff71d7
    - 075430cf0054025f0714ffcf0f57cf5f
    - 0760037f0f304e370720007fc73b7ff7
    - 0154041f00cff01f015ff71f01fff31f
params: {L: 149, limit: [2, 4]}
initial: {random: {"0": 1, "1": 1}}
max_steps: limit * L
mutations: 6
effort: 24000000000
rings: 1000000
samples: 20
plot:
  panels:
    - {title: within 2L steps, table: rules, where: {limit: 2}, x: rank, "y": performance, y_min: 0.85, y_max: 0.9, line: none, series: model}
    - {title: within 4L steps, table: rules, where: {limit: 4}, x: rank, "y": performance, y_min: 0.85, y_max: 0.9, line: none, series: model}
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
