namespace AllocGen.Analyzers.Diagnostics;

/// <summary>One way to break a rule, and its words. In them, {0} is the line of the other place that is involved.</summary>
/// <param name="Rule">The rule that is broken.</param>
/// <param name="Problem">What is wrong.</param>
/// <param name="Remedy">What to do about it.</param>
/// <param name="ForRentals">The same mistake with what was rented from one of .NET's pools, if it is one there.</param>
internal sealed record Mistake(DiagnosticDescriptor Rule, string Problem, string Remedy, Mistake? ForRentals = null)
{
    /// <summary>Whether the diagnostic stands where the value came from, and names where the path leaves.</summary>
    public bool IsLeak =>
        Rule == OwnershipRules.Leak || Rule == OwnershipRules.LeakIfThrown
            || Rule == OwnershipRules.LeftOpen || Rule == ArrayPoolRules.Leak;
}
