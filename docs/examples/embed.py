"""Prints the verdict of each check in a WHILE program, through ctypes."""
from ctypes import CDLL, byref, c_char_p, c_int32, c_size_t, c_void_p

TEXT = b"x := y * y; assert x >= 0; z := 1 / x"
VERDICTS = ("unreachable", "proved", "fails", "unknown")
EM_CHECKS = 2

em = CDLL("libetamu.so.1")
em.em_context_error.restype = c_char_p
context, source, graph, domain, analysis = (c_void_p() for _ in range(5))


def call(status: int) -> None:
    if status:
        raise RuntimeError(em.em_context_error(context, None, None, None).decode())


call(em.em_context_create(None, None, byref(context)))
call(em.em_source_create(context, TEXT, c_size_t(len(TEXT)), byref(source)))
call(em.em_graph_read(context, source, byref(graph)))
call(em.em_domain_create(context, b"sign", byref(domain)))
call(em.em_solve(context, graph, domain, byref(analysis)))
for check in range(em.em_graph_count(graph, EM_CHECKS)):
    verdict = c_int32()
    call(em.em_analysis_verdict(analysis, check, byref(verdict)))
    print(VERDICTS[verdict.value])

em.em_analysis_destroy(analysis)
em.em_domain_destroy(domain)
em.em_graph_destroy(graph)
em.em_source_destroy(source)
em.em_context_destroy(context)
