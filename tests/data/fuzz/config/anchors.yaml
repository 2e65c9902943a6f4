anchors: [&p {ticks: 2e6}]
body: grid
agent: {kernels: [{peak: 2}]}
timeline: [{phase: a, <<: *p}]
