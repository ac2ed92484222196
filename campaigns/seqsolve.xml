<?xml version="1.0"?>
<benchmark tool="campaigns.seqsolve_tool" timelimit="10 s" memlimit="4 GB" cpuCores="1">
  <rundefinition name="auto"/>
  <rundefinition name="no-simplify"><option name="--no-simplify"/></rundefinition>
  <rundefinition name="product"><option name="--backend">product</option></rundefinition>
  <rundefinition name="wordeq"><option name="--backend">wordeq</option></rundefinition>
  <rundefinition name="register"><option name="--backend">register</option></rundefinition>
  <tasks name="paper"><include>../problems/paper/*.smt2</include></tasks>
  <tasks name="automata">
    <include>../problems/regular/*.smt2</include>
    <include>../problems/transducer/*.smt2</include>
    <include>../problems/quantified/*.smt2</include>
    <include>../problems/register/*.smt2</include>
  </tasks>
  <tasks name="equations">
    <include>../problems/wordeq/*.smt2</include>
    <include>../problems/nonquadratic/*.smt2</include>
    <include>../problems/*-equations/*.smt2</include>
  </tasks>
  <tasks name="programs">
    <include>../problems/everyday/*.smt2</include>
    <include>../problems/counting/*.smt2</include>
    <include>../problems/rewriting/*.smt2</include>
  </tasks>
</benchmark>
