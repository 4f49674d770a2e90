from pcsched import paper_case

TABLE_2 = list(paper_case.TABLE_2)
paper_products = paper_case.products


def paper_problem(**changes):
    return paper_case.problem().replace(**changes)
