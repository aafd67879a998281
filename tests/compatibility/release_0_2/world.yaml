start: {x: 0, y: 0}
goals: [{x: 4, y: 0}]
obstacles:
- {shape: cylinder, x: 5, y: 3, radius: 0.4, height: 1}
