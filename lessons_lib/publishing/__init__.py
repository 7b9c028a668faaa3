"""Other forms of the course, each made from the notebooks when it is asked for.

student_copy             what `lessons release` hands out
slides, slide_heights    a lesson cut into slides
website, api_reference   what `lessons site` builds
contents, links          which files and links each of those gets
mirror                   writing them into a folder that may hold other things
stored_outputs           `lessons refresh`, which stores the outputs that they all show
"""
