# For --config rover: through a gate, round a bay that leads nowhere, and between some posts.
start: {x: 0, y: 0}
goals: [{x: 30, y: 2}]
obstacles:
- {shape: box, x: 7, y: -5.2, length: 0.15, width: 14, height: 0.6}
- {shape: box, x: 7, y: 10.4, length: 0.15, width: 14, height: 0.6}
- {shape: box, x: 18, y: 2, length: 0.15, width: 5, height: 0.5}
- {shape: box, x: 16, y: 4.5, length: 4, width: 0.15, height: 0.5}
- {shape: box, x: 16, y: -0.5, length: 4, width: 0.15, height: 0.5}
- {shape: cylinder, x: 3.8, y: 0.6, radius: 0.15, height: 0.9}
- {shape: cylinder, x: 11, y: 1.2, radius: 0.3, height: 0.3}
- {shape: cylinder, x: 21, y: 5.4, radius: 0.05, height: 1.5}
- {shape: cylinder, x: 22, y: -1.2, radius: 0.05, height: 1.5}
- {shape: cylinder, x: 24.5, y: 3.6, radius: 0.25, height: 0.35}
- {shape: cylinder, x: 25, y: 0.4, radius: 0.25, height: 0.35}
