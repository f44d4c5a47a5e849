namespace AllocGen.Generator.Model;

/// <summary>What was read from one class: what to generate, and what is wrong with it.</summary>
internal sealed record Declaration(PolicyModel Model, EquatableArray<Problem> Problems);

/// <summary>All that the emitter knows about one class.</summary>
/// <remarks>It holds no symbol, syntax or position, so it is equal across unrelated edits.</remarks>
/// <param name="Kind">The policy.</param>
/// <param name="Class">Where the class is and what it is called.</param>
/// <param name="Arguments">The arguments that the user wrote, the header and element aside.</param>
/// <param name="Header">The header, if there is a usable one.</param>
/// <param name="Element">The element, if there is a usable one other than a byte.</param>
/// <param name="Sample">How the generated Sample fits beside the user's own part of it.</param>
/// <param name="Parts">What can be generated.</param>
internal sealed record PolicyModel(
    PolicyKind Kind, ClassShape Class, PolicyArguments Arguments, TypeName? Header, TypeName? Element, SampleShape Sample, Parts Parts);

/// <summary>The parts of the generated code.</summary>
/// <remarks>A faulty declaration still gets those that it can, so that one mistake does not break every use.</remarks>
[Flags]
internal enum Parts
{
    None = 0,

    /// <summary>The base class, the policy and the constructors.</summary>
    Base = 1,

    /// <summary>The acquire or allocation methods, which need the other two parts.</summary>
    Methods = 2,

    Sample = 4,
    All = Base | Methods | Sample,
}
