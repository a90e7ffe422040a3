"""The names that the railML readers look for, so that a file may have them in any letter case."""

from functools import cache

from junctura.formats.xml_text import Element

_NAMES = """
    applicationDirection area areaLocation assetName associatedNetElement belongsToParent border
    branchCourse branchingSpeed branchLeft branchRight bufferStop clearance conflictingRoute
    conflictsWithRoute connection continueCourse coord coordinate course crossing descriptionLevel
    designator destinationPoint dir elementA elementB elementPart entry entryRef exitRef
    facingSwitchInPosition function genericArea geoCoord geoMapping geometricCoordinate gradient
    gradientChange gradientCurve hasDemarcatingBufferstop hasDemarcatingTraindetector
    hasGaugeClearanceMarker hasOverlap hasTvdSection id infraAttributes infrastructureVisualization
    inPosition intrinsicCoord intrinsicCoordBegin intrinsicCoordEnd intrinsicCoordinate isLimitedBy
    isOpenEnd keepsOrientation leftBranch length level levelCrossing levelCrossingIS levelCrossings
    linearCoordinate linearCoordinateBegin linearCoordinateEnd linearElementProjection
    linearLocation macroscopicNode maxSpeed measure movableCrossing name navigability netElement
    netElementRef netRelation netRelationRef networkResource objectName openEnd orientation overlap
    overlapEndRef passable pos posBegin posEnd position positioningSystemRef positionOnA positionOnB
    profileRef radiusChange ref refersTo refersToElement refersToRoute refersToSwitch rightBranch
    route routeEntry routeExit sequence signal signalIL signalIS slope speed speedChange
    speedSection spotElementProjection spotLocation straightBranch switch switchAndPosition switchIL
    switchIS switchPosition switchRef track trackBegin trackCircuitBorder trackContinueCourse
    trackElementVis trackEnd tracks trailingSwitchInPosition trainDetectionElement trainDetector
    turningBranch tvdSection type value version visualization vMax x y
"""
_SPELLINGS = {name.lower(): name for name in _NAMES.split()}


def respell(root: Element) -> None:
    """Give elements and attributes the letter case that the standard gives them."""
    spelt = cache(_spelt)
    for element in root.iter("{*}*"):
        if (tag := spelt(str(element.tag))) != element.tag:
            element.tag = tag
        for key in element.keys():  # noqa: SIM118  It is no dict, and yields its children.
            if spelt(key) != key:
                element.set(spelt(key), element.attrib.pop(key, ""))


def _spelt(qualified: str) -> str:
    namespace, brace, name = qualified.rpartition("}")
    return namespace + brace + _SPELLINGS.get(name.lower(), name)
