"""Prints each documented Z80 instruction once, by the groups of Zilog's manual."""

from itertools import product

R = "A B C D E H L".split()
M = ["(HL)", "(IX+127)", "(IY-128)"]
X = ["HL", "IX", "IY"]
PAIRS = ["BC", "DE", "HL", "SP"]
CONDITIONS = "NZ Z NC C PO PE P M".split()
N, NN = "0A5H", "1234H"


def forms(mnemonics: str, *operands: list[str]) -> None:
    for mnemonic, *chosen in product(mnemonics.split(), *operands):
        print(f" {mnemonic} {','.join(chosen)}")


def both_ways(left: list[str], right: list[str]) -> None:
    forms("LD", left, right)
    forms("LD", right, left)


print(" ORG 100H")
forms("LD", R, R)
both_ways(R, M)
forms("LD", R + M, [N])
both_ways(["A"], ["(BC)", "(DE)", f"({NN})", "I", "R"])
forms("LD", PAIRS + X[1:], [NN])
both_ways(PAIRS + X[1:], [f"({NN})"])
forms("LD", ["SP"], X)
forms("PUSH POP", ["AF", "BC", "DE", *X])

forms("EX", ["DE,HL", "AF,AF'"])
forms("EX", ["(SP)"], X)
forms("EXX LDI LDIR LDD LDDR CPI CPIR CPD CPDR")

forms("ADD ADC SBC", ["A"], R + M + [N])
forms("SUB AND OR XOR CP", R + M + [N])
forms("INC DEC", R + M + PAIRS + X[1:])
forms("DAA CPL NEG CCF SCF NOP HALT DI EI")
forms("IM", ["0", "1", "2"])
for index in X:
    forms("ADD", [index], ["BC", "DE", index, "SP"])
forms("ADC SBC", ["HL"], PAIRS)

forms("RLCA RLA RRCA RRA RLD RRD")
forms("RLC RL RRC RR SLA SRA SRL", R + M)
forms("BIT SET RES", list("01234567"), R + M)

forms("JP CALL", [NN] + [f"{condition},{NN}" for condition in CONDITIONS])
forms("JP", [f"({index})" for index in X])
forms("JR DJNZ", ["$-126"])
forms("JR", CONDITIONS[:4], ["$+129"])
forms("RET RETI RETN")
forms("RET", CONDITIONS)
forms("RST", [str(address) for address in range(0, 64, 8)])

forms("IN", [f"A,({N})"] + [f"{register},(C)" for register in R])
forms("OUT", [f"({N}),A"] + [f"(C),{register}" for register in R])
forms("INI INIR IND INDR OUTI OTIR OUTD OTDR")
