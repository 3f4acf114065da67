# A plate of two materials
6 4 0 1 0
1 0 0 0
2 1 0 0
3 2 0 0
4 2 1 0
5 1 1 0
6 0 1 0
1 1 quad 1 2 5 6
2 2 tri 2 3 4
3 2 tri 2 4 5
4 4 line 6 1
1 1
k, W/(m K)
1 50
2 400
3 400
4 0
