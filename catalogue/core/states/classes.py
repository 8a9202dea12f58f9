"""The numbers by which papers cite the 146 connected orbits on 2 to 8 qubits.

Classes 1 to 45 are numbered after Hein, Eisert and Briegel (2004), and 46 to 146 after Cabello,
López-Tarrida, Moreno and Portillo (2009). Each is given here by the graph whose hash is the orbit's
label in this catalogue, which need not be the graph that those papers draw.
"""

# Ten classes a line, under the number of the first.
_LINES = {
    1: r"A_ BW CF CR D?{ D@s DDW DqK E?Bw E?Fg",
    11: r"E?dg E?NO EAIW E@hO E?lo ECSw EAN_ EoSo E{Sw F??Fw",
    21: r"F??Ng F??^G F??^O F?AZO F?GUW F?_ZG F?G]_ F?HSo FCO_w F@IQO",
    31: r"F??}o F?G]W F?G^_ F?O|_ F@Aio FCDHW F@IQW F?Sv? F_GZ_ FoDPO",
    41: r"FI_gw F`AZO F?ur_ FCS~? FGS~_ G???F{ G???Ns G???^c G???^g G??CZc",
    51: r"G???~G G??OVK G??O^C G??O^O G??_uK G??PUW G?@HcK G??MPg G?CBKW G??ZCS",
    61: r"G?GU?[ G?CHM_ G?@PSo G?O_c[ G?GQSK G?GQKo G?Oc_w G@GQSG G???~W G??CzW",
    71: r"G??O^K G??O^o G?AAXk G??P]W G??P]o G@?A[w G??guK G?o_g[ G?CHMK G?CHMc",
    81: r"G??gv_ G?@P[o G?@Ht_ G@GCiW G?GXeC G?O_k[ G?_gqK GG?O\o G?`@pg G?EAhW",
    91: r"G?GTaW GAI?g[ G?H?|_ G?MAGk G@GQSK G@D?\C G?o_j_ G?DPV? G_GOZ_ GoCQPG",
    101: r"G@?DYw G??isw G??|Qo G?AYpo G@GO]K G?DP[o G?GSY[ G?CqS[ G?GQ^_ G@?Y\O",
    111: r"G?GY\_ G@GSYW G@F?ZC G?J?z_ G`H?g[ GGEAXg GII?g[ GoCAhW GQ`@Gs G_GSZ_",
    121: r"G??{qs G?@XvO G@G\aW G?`HW{ G?Gqsw G?Og~_ G?GZeW G?XPc[ GC[QHK G?xPcK",
    131: r"G?qaho G_l@Gk G`_gqK G@?g~o G@GR[w Gi?gxo GK`PO{ G@hicc G`?gzo G`G\aW",
    141: r"Gs@ipo GsOiho G`GRYw G]`@W{ G`AZVo GsOaxw",
}

GRAPH6_OF_CLASS = {
    number: graph6
    for first, line in _LINES.items()
    for number, graph6 in enumerate(line.split(), first)
}
