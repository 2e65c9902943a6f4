"""Stable-Baselines3's PPO and DQN as agents that step a Spikeloop session, and go on learning.

The networks, buffers and updates are Stable-Baselines3's. The frames are collected here, because a
session may freeze its agent or end at any frame, and because PyTorch is slow on single frames.
"""
