namespace AllocGen;

/// <summary>Tells the analyzers that the method takes over this reference and ends it, even if it throws.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class ConsumesAttribute : Attribute;

/// <summary>Tells the analyzers that the method takes over this reference only when it returns the given value.</summary>
/// <param name="returnValue">The result on which the reference has been taken over.</param>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class ConsumesWhenAttribute(bool returnValue) : Attribute
{
    /// <summary>The result on which the reference has been taken over.</summary>
    public bool ReturnValue { get; } = returnValue;
}

/// <summary>Tells the analyzers that a result or <see langword="out"/> argument stays someone else's to release.</summary>
[AttributeUsage(AttributeTargets.ReturnValue | AttributeTargets.Parameter)]
public sealed class BorrowedAttribute : Attribute;

/// <summary>Tells the analyzers that the method writes to this reference, so callers must pass the only one.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
public sealed class WritableAttribute : Attribute;
