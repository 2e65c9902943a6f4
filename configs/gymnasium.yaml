# Any Gymnasium task. Choose another with --set body.id=Acrobot-v1.
version: 1
seed: 1

body:
  kind: gymnasium
  id: CartPole-v1

agent:
  rule: rehearsal

timeline:
  - phase: learning
    ticks: 1_000_000  # This is 50,000 steps of the environment.
