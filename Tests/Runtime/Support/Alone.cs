namespace AllocGen.Tests.Support;

/// <summary>For tests that change or measure something process-wide, and so cannot run beside others.</summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
