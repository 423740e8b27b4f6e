.SYNTAX Copy; .SKIP; Copy = .TEXT(.ANY*) .PUT(*); .END;
